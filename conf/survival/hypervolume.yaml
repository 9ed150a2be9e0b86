type: hypervolume
