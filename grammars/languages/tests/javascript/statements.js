outer: while (open) { if (full) break outer; else continue outer; }
if (empty) function late() {}
do ; while (open);
do ; while (open) debugger;
for await (const item of stock) return item;
for (var key in stock) throw key;
for (let item of stock) with (item) ;
for (item of stock) ;
for (var key = 0 in stock) ;
for (var i = 0; i < 9; i++) ;
for (let i = 0; ; ) ;
for (i = 0, j = 0; ; ) ;
switch (size) { case 1: let = 2; default: }
try {} catch (error) {} finally {}
try {} finally {}
