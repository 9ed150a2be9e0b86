import numpy as np

from ntga_framework.plots.attainment import attainment_figure


def test_the_legend_names_the_methods_that_the_zoom_leaves_out():
    x = np.linspace(0, 100, 400)
    methods = {
        name: [np.column_stack([x, 100 - x]) + shift] for name, shift in zip("abc", (0, 1, 60), strict=True)
    }
    figure = attainment_figure(methods, dict.fromkeys(methods, 0), "xy", "")
    assert [text.get_text() for text in figure.legends[0].get_texts()] == ["a", "b", "c (outside the zoom)"]
