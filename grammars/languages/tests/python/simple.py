import os.path as paths, sys as system
from .. import *
from ...shop.stock import apples as fruit, pears
from shop import (plums, figs,)
total = count = 0; pass;
limit: int = 9
total += 1; total -= 1; total *= 2; total @= grid; total /= 2; total //= 2; total %= 2
total **= 2; total >>= 1; total <<= 1; total &= 1; total ^= 1; total |= 1
assert total, "no stock"
del total, *rest,
global apples, pears
nonlocal figs
raise Empty from cause
return total, *rest,
break
continue
reply = yield from source
yield total
