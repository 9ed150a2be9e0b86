type: switch
temporary: rank
delay: 4000000
each: 1000000
duration: 750000
