type: pymoo
name: zdt1
n_var: null
n_obj: null
arguments: {}
