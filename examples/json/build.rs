fn main() {
    cocor::build("Json.atg");
}
