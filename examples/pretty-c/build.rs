fn main() {
    cocor::build("C.atg");
}
