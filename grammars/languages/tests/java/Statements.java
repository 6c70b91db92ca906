class Statements {
    Statements() { <T>this(1); }

    void run() {
        final abstract static strictfp class Local {}
        final int count = 0;
        ;
        outer: while (open) { if (full) break outer; else continue outer; }
        if (empty) return;
        do ++count; while (open);
        for (final Item item : stock) count--;
        for (int i = 0; i < 9; i++) count = i;
        for (count = 0; ; ) assert open : "closed";
        switch (count) { case 1, 2: yield 3; default: return 4; }
        switch (count) { case 1 -> {} case 2 -> throw error; default -> fill(); }
        synchronized (lock) { throw error; }
        try (Door door = open(); window;) {} catch (final Full | Empty error) {} finally {}
        try {} catch (Full error) {} catch (Empty error) {} finally {}
        try {} finally {}
    }
}
