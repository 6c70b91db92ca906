if ready then
  start(1, 2
end
