-- Loops and arrays: counts the primes below 10,000, many times over.
local top <const> = 9999
local crossed, total = { false }, 0
for _ = 1, 1500 do
  for n = 2, top do crossed[n] = false end
  for n = 2, top do
    if not crossed[n] then
      total = total + 1
      for multiple = 2 * n, top, n do crossed[multiple] = true end
    end
  end
end
print(total)
