type: niching
