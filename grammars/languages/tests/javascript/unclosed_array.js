const sizes = [1, 2;
fill(sizes);
