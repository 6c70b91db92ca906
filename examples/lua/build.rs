fn main() {
    cocor::Builder::new("../../grammars/languages/Lua.atg").tree(true).build();
    cocor::build("Command.atg");
}
