class Broken {
    int count = 1
    void run() {}
}
