fn main() {
    cocor::build("@GOAL@.atg");
}
