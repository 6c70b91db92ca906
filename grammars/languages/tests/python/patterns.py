match order, *extras,:
    case -1 + 2j | 1 - 2j | "fig" """s""" "!" | """a""" | b"x" b"y" | None | True | False as known if ripe:
        pass
    case first, *others,: pass
    case Fruit(kind, size=3,) | (inner) | [inner]: pass
    case {"key": value, Colour.RED: shade, **rest,}: pass
