type: generational
