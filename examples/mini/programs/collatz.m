(* Halves an even number, and otherwise triples it and adds 1, until it is 1. *)
int n = 27, steps, peak;
while n > 1 do
begin
  if n / 2 * 2 == n then n = n / 2 else n = 3 * n + 1;
  if n > peak then peak = n;
  steps = steps + 1
end;
print(steps, " steps, up to ", peak, "\n");
