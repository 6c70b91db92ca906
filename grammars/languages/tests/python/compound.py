if size := 3:
    pass
    pass
elif empty: pass
else: pass
while open: pass
else: pass
for item in stock: pass
else: pass
try: pass
except* Empty as error: pass
except: pass
else: pass
finally: pass
try: pass
finally: pass
with (door as first, window,): pass
with door, window: pass
class Shelf(Base): pass
def fill(item: str = "", /, *more: *Kinds, **options: int,) -> None: pass
@cached
@traced
async def fetch(): pass
@sealed
class Box: pass
async for item in stream: pass
async with lock: pass
async def wait(): pass
