class Expressions {
    Object[] all = {
        a = b += c -= d *= e /= f %= g &= h |= i ^= j <<= k >>= l >>>= m,
        a || b && c | d ^ e & f == g != h ? 1 : 2,
        a < b, a > b, a <= b, a >= b, a << b >> c >>> d + e - f * g / h % i,
        a instanceof final Item item, +a, -a, ~a, !a, ++a, a--,
        (@Tag int) a, (Item & Priced) a, switch (a) { default -> 1; },
        a -> a, (a, b) -> {}, (int a) -> a,
        a.b(1)[2].<T>c().<T>super().new Inner(), Outer.this, super(), super.fill(),
        (a)::<T>fill, int[]::new, int.class,
        1.5, 'c', "text", """
            block""", true, false, null,
        new <T> @Tag Outer<>.@Tag Inner<T>() {}, new int[][] {}, new Item @Tag [1][2][],
    };
}
