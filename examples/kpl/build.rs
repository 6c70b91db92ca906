fn main() {
    cocor::build("Kpl.atg");
}
