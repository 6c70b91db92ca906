.class private abstract sealed '$Console' extends [mscorlib]System.Object {
  .field static class [mscorlib]System.IO.TextReader reader
  .field static class [mscorlib]System.IO.TextWriter writer
  // The current line, which ends in LF, and how much of it has been read.
  .field static string text
  .field static int32 taken

  // Runs Main. A fault gives exit status 3.
  .method static int32 start() {
    .entrypoint
    .maxstack 3
    .locals init (class [mscorlib]System.Exception failure)
    call class [mscorlib]System.IO.Stream [mscorlib]System.Console::OpenStandardInput()
    call class [mscorlib]System.Text.Encoding [mscorlib]System.Text.Encoding::get_UTF8()
    ldc.i4.0
    newobj instance void [mscorlib]System.IO.StreamReader::.ctor(class [mscorlib]System.IO.Stream, class [mscorlib]System.Text.Encoding, bool)
    stsfld class [mscorlib]System.IO.TextReader '$Console'::reader
    call class [mscorlib]System.IO.Stream [mscorlib]System.Console::OpenStandardOutput()
    newobj instance void [mscorlib]System.Text.UTF8Encoding::.ctor()
    newobj instance void [mscorlib]System.IO.StreamWriter::.ctor(class [mscorlib]System.IO.Stream, class [mscorlib]System.Text.Encoding)
    stsfld class [mscorlib]System.IO.TextWriter '$Console'::writer
    ldstr ""
    stsfld string '$Console'::text
    .try {
      call void 'PROGRAM'::'Main'()
      leave Done
    } catch [mscorlib]System.Exception {
      stloc.0
      leave Done
    }
  Done:
    call void '$Console'::flush()
    ldloc.0
    brtrue Failed
    ldc.i4.0
    ret
  Failed:
    call class [mscorlib]System.IO.TextWriter [mscorlib]System.Console::get_Error()
    ldloc.0
    callvirt instance void [mscorlib]System.IO.TextWriter::WriteLine(object)
    ldc.i4.3
    ret
  }

  .method static void flush() {
    .maxstack 1
    ldsfld class [mscorlib]System.IO.TextWriter '$Console'::writer
    callvirt instance void [mscorlib]System.IO.TextWriter::Flush()
    ret
  }

  // The next character, which stays.
  .method static char peek() {
    .maxstack 2
    ldsfld int32 '$Console'::taken
    ldsfld string '$Console'::text
    callvirt instance int32 [mscorlib]System.String::get_Length()
    blt Ready
    call void '$Console'::flush()
    ldsfld class [mscorlib]System.IO.TextReader '$Console'::reader
    callvirt instance string [mscorlib]System.IO.TextReader::ReadLine()
    dup
    brtrue Line
    pop
    newobj instance void [mscorlib]System.IO.EndOfStreamException::.ctor()
    throw
  Line:
    ldstr "\n"
    call string [mscorlib]System.String::Concat(string, string)
    stsfld string '$Console'::text
    ldc.i4.0
    stsfld int32 '$Console'::taken
  Ready:
    ldsfld string '$Console'::text
    ldsfld int32 '$Console'::taken
    callvirt instance char [mscorlib]System.String::get_Chars(int32)
    ret
  }

  .method assembly static char read() {
    .maxstack 3
    call char '$Console'::peek()
    ldsfld int32 '$Console'::taken
    ldc.i4.1
    add
    stsfld int32 '$Console'::taken
    ret
  }

  // Skips white space, and reads a sign or a digit, and then digits.
  .method assembly static int32 readi() {
    .maxstack 4
    .locals init (int32 first)
  Space:
    call char '$Console'::read()
    ldc.i4 32
    ble Space
    ldsfld int32 '$Console'::taken
    ldc.i4.1
    sub
    stloc.0
  Digit:
    call char '$Console'::peek()
    ldc.i4 48
    sub
    ldc.i4 9
    bgt.un Number
    call char '$Console'::read()
    pop
    br Digit
  Number:
    ldsfld string '$Console'::text
    ldloc.0
    ldsfld int32 '$Console'::taken
    ldloc.0
    sub
    callvirt instance string [mscorlib]System.String::Substring(int32, int32)
    call class [mscorlib]System.Globalization.CultureInfo [mscorlib]System.Globalization.CultureInfo::get_InvariantCulture()
    call int32 [mscorlib]System.Int32::Parse(string, class [mscorlib]System.IFormatProvider)
    ret
  }

  .method static void write(string word, int32 width) {
    .maxstack 3
    ldsfld class [mscorlib]System.IO.TextWriter '$Console'::writer
    ldarg.0
    ldarg.1
    callvirt instance string [mscorlib]System.String::PadLeft(int32)
    callvirt instance void [mscorlib]System.IO.TextWriter::Write(string)
    ret
  }

  .method assembly static void write(char character, int32 width) {
    .maxstack 2
    ldarg.0
    call string [mscorlib]System.Char::ToString(char)
    ldarg.1
    call void '$Console'::write(string, int32)
    ret
  }

  .method assembly static void write(int32 number, int32 width) {
    .maxstack 2
    ldarg.0
    call class [mscorlib]System.Globalization.CultureInfo [mscorlib]System.Globalization.CultureInfo::get_InvariantCulture()
    call string [mscorlib]System.Convert::ToString(int32, class [mscorlib]System.IFormatProvider)
    ldarg.1
    call void '$Console'::write(string, int32)
    ret
  }
}
