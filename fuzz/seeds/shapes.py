import os.path as p
from . import (a, b,)

@decorate(x=1)
class Shape(Base, metaclass=Meta):
    """A docstring."""

    async def area(self, /, *sides, scale: float = 1e-3, **rest) -> float:
        with open(f"{self.name!r:>{width}}.txt") as file, lock:
            for index, line in enumerate(file):
                if not line or line[1:-1:2] in {r'\d', b"x"}:
                    continue
                elif (n := len(line)) > 0x10:
                    yield [x ** 2 async for x in line if x is not None]
        try:
            total = await f(lambda y, z=2: y if z else \
                            -y)
        except (OSError, KeyError) as error:
            raise Failure from error
        finally:
            del total  # a comment

match = {k: v for k, v in pairs}
match match:
    case [1, *rest] | {"k": Shape(x=_)} if rest: pass
    case _:
        while True: print(match); break
