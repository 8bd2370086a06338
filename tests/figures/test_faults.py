from eigensheet.figures import Figure


def test_overlapping_labels():
    figure = Figure("")
    figure.label((0, 0), "first")
    assert figure.faults() == []
    figure.label((3, 1), "second")
    assert figure.faults() == ["the labels 'first' and 'second' overlap"]


def test_a_line_through_a_label_counts_until_a_block_hides_it():
    figure = Figure("")
    figure.line((-20, -20), (20, 20))
    figure.label((0, 0), "mass")
    figure.label((10, -10), "clear")
    assert figure.faults() == ["a line crosses the label 'mass' at (0, 0)"]
    figure.mass((0, 0))
    assert figure.faults() == []


def test_a_label_too_wide_for_its_block_moves_out_unless_told_to_stay():
    free, held = Figure(""), Figure("")
    free.mass((0, 0), "a very heavy machine")
    held.mass((0, 0), "a very heavy machine", "centre")
    assert (len(free.faults()), len(held.faults())) == (0, 1)


def test_too_wide():
    figure = Figure("")
    figure.line((0, 0), (180, 0))
    assert "181 mm wide" in figure.faults()[0]


def test_a_short_dimension_puts_its_label_outside():
    figure = Figure("")
    figure.dimension((0, 0), (3, 0), "12.5 mm")
    (label,) = figure.layout.labels
    assert figure.faults() == []
    assert label.box.top < -8 or label.box.right < 0 or label.box.left > 3


def test_crowded_marks_find_room():
    figure = Figure("")
    axes = figure.axes((0, 10), (0, 10))
    axes.curve(lambda x: x)
    for x in (4.8, 4.9, 5, 5.1, 5.2):
        axes.mark(x, x, f"{x} rad/s")
    assert figure.faults() == []
