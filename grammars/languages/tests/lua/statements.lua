#!/usr/bin/env lua
local stock <const>, count = {}, 0
local spare
;
::again::
count, stock.apples, stock[1] = count + 1, 2, 3
stock.pears = 4;
(stock).shelf("top").pears = 4
stock:find("a").price = 5
while count < 3 do break end
repeat goto again until true
do end
if count then print(1) elseif spare then print(2) else print(3) end
for index = 1, 9, 2 do end
for key, value in pairs(stock) do end
function stock.shelf:fill(item, amount, ...) return item, amount; end
local function log(...) return end
stock.shelf:fill(1).next[2]:empty() "twice"
