fn main() {
    cocor::build("../grammars/Parva.atg");
    cocor::build("../grammars/Assem.atg");
    for grammar in ["../examples/kpl/Kpl.atg", "../examples/mini/Mvm.atg", "../examples/zsharp/ZSharp.atg"] {
        cocor::Builder::new(grammar).actions(false).tree(true).build();
    }
    for language in ["Lua", "Python", "Toml"] {
        cocor::Builder::new(format!("../grammars/languages/{language}.atg")).tree(true).build();
    }
}
