fn main() {
    cocor::build("Mini.atg");
    cocor::Builder::new("Mini.atg").actions(false).tree(true).file_name("syntax.rs").build();
    cocor::build("Mvm.atg");
    cocor::build("Load.atg");
}
