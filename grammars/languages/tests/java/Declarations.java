@Checked package shop.stock;

import static java.util.Map.entry;
import java.util.*;
;

@Named(value = @Tag, sizes = {1, 2,}) @Weight(3)
public abstract sealed class Shelf<@Tag T extends Item & Priced> extends Base implements Store permits Box {
    ;
    protected static final boolean a = true, b[] = {true, false,};
    private transient volatile byte c;
    short d; int e; long f; char g; float h; double i;
    Map.@Tag Entry<@Tag ? extends T, ? super T> @Tag [] j;
    Outer<?>.Inner<T> k;
    static {}
    <U> @Tag Shelf(final U first, @Tag int @Tag ... rest) throws @Tag Full {}
    synchronized native strictfp void fill(Shelf Shelf.this);
    non-sealed class Box {}
}
;
record Pair<T>(T left) implements Store { Pair {} }
enum Size implements Store { @Tag SMALL(1) {}, LARGE, ; int grams; }
interface Store<T> extends Base permits Shelf { default void open() throws Closed {} }
@interface Weight { int value() default 1; }
