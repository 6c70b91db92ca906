local logic = nil or false and true
local order = { 1 < 2, 1 > 2, 1 <= 2, 1 >= 2, 1 ~= 2, 1 == 2 }
local bits = 1 | 2 ~ 3 & 4 << 5 >> 6
local sum = "total: " .. 1 + 2 - 3 * 4 / 5 // 6 % 7 ^ 8 ^ 9
local signs = { not logic; #order; -sum; ~bits; }
local mixed = { [1] = ..., size = function() end, (sum) }
return format { mixed }[1]:upper()
