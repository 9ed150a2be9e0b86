type: alternate
temporary: gap
generations: 50
