type: double_bridge
rate: 0.005
