a if b or c and not d else lambda e=1, /, *f, **g,: e
a < b > c == d >= e <= f != g is not h not in i
a | b ^ c & d << e >> f + g - h * i @ j / k // l % m ** n
+a, -b, ~c, await d
shelf.take(*items, size=1, **options,)
sum(x async for x in xs if x for y in ys)
grid[*index, 1:2:3, :,]
None, True, False, ..., 1.5, "a" """b""" "c", """d""", b"e" b"f"
(yield), (a, b), (*a,), [a for a in b], [*a]
{a: b, c: d, **e,}, {a, b}, {*a}, {**a}, {a: b for a in c}
