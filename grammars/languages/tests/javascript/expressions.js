a = b += c -= d *= e /= f %= g **= h &= i |= j ^= k <<= l >>= m >>>= n &&= o ||= p ??= q;
a || b && c | d ^ e & f == g != h === i !== j ? a ?? b : #secret in c;
a < b > c <= d >= e instanceof f << g >> h >>> i + j - k * l / m % n ** o;
async (a) => {}, a => a, yield* a, await a;
delete void typeof + - ~ ! a, ++a, --a, a++, a--;
a.class.#secret[1]`text ${b}`(c, ...d,)?.e?.#secret?.[2]?.();
new.target, new Shelf(1), new Shelf, import.meta, import("stock"), super.fill;
(1, "text", /fig/g, true, false, null, this, function named() {}, class Named {}, `text`);
[a, , ...b], { a: 1, fill() {}, b = 2, ...c };
