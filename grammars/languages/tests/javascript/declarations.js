--> a comment of the old kind
var first = 1, [, second = 2, ...rest] = list, [third] = list
let { size: length, async = 1, ...others } = box, { let: inner } = box;
const limit = 9, { most } = box;
async function* fill(item, amount = 1, ...more) {}
function log(...words) {}
class Shelf extends Base {
  ;
  static {}
  static count = 0;
  #secret;
  #hide() {}
  get size() {}
  set size(value,) {}
  async *[items]() {}
  "quoted"() {}
  1() {}
}
--> another
