type: lin_kernighan
rate: 0.1
depth: 10
