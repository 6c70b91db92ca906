-- Calls: the doubly recursive Fibonacci function.
local function fibonacci(n)
  if n <= 1 then return n end
  return fibonacci(n - 2) + fibonacci(n - 1)
end

print(fibonacci(34))
