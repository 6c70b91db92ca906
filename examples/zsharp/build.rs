fn main() {
    cocor::build("ZSharp.atg");
}
