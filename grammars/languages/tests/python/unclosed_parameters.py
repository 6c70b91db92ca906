def fill(item:
    return item
