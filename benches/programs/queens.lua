-- Backtracking: counts the ways to place queens, by testing each against those before it.
local size <const> = 10

local function is_safe(board, row, file)
  for earlier = 1, row - 1 do
    local gap = board[earlier] - file
    if gap == 0 or gap == row - earlier or gap == earlier - row then return false end
  end
  return true
end

local function ways(board, row)
  if row > size then return 1 end
  local total = 0
  for file = 1, size do
    if is_safe(board, row, file) then
      board[row] = file
      total = total + ways(board, row + 1)
    end
  end
  return total
end

local total = 0
for _ = 1, 10 do total = total + ways({}, 1) end
print(total)
