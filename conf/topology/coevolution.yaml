type: coevolution
partner: crowding
share: 0.6
