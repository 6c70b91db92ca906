fn main() {
    cocor::build("Parva.atg");
    cocor::build("Assem.atg");
}
