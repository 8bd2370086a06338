"""The drawing of a sprung machine that carries an absorber."""

from eigensheet.figures import Figure


def machine_with_absorber(
    *, machine: str, mounts: str, absorber: str, spring: str, force: str, dashpot: str = ""
) -> Figure:
    """Each argument is the label of that element. The dashpot is drawn only if it has one."""
    link = "a spring and a dashpot" if dashpot else "a spring"
    figure = Figure(
        f"A machine on springs, shaken by a vertical force, carries a smaller mass on {link}."
    )
    figure.wall((-24, 0), (24, 0))
    figure.spring((-14, 0), (-14, 12))
    figure.spring((14, 0), (14, 12), mounts, "right")
    body = figure.mass((0, 17.5), machine, size=(42, 11))
    figure.force((-16, body.top), (-16, body.top + 11), force, "left")
    if dashpot:
        figure.spring((3, body.top), (3, 35), spring, "left")
        figure.dashpot((13, body.top), (13, 35), dashpot, "right")
    else:
        figure.spring((8, body.top), (8, 35), spring, "right")
    block = figure.mass((8, 38.5), absorber, size=(24, 7))
    figure.coordinate((body.right + 3, 17.5), "$x_1$", "above", length=6)
    figure.coordinate((block.right + 4, 38.5), "$x_2$", "above", length=6)
    return figure
