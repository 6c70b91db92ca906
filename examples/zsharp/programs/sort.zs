/* Reads numbers up to a 0, and writes them in order. */
class Sort
  class Node { int value; Node left, right; }
{
  Node Insert(Node tree, int value) {
    if (tree == null) {
      tree = new Node;
      tree.value = value;
    } else if (value < tree.value) tree.left = Insert(tree.left, value);
    else tree.right = Insert(tree.right, value);
    return tree;
  }

  void Print(Node tree) {
    if (tree == null) return;
    Print(tree.left);
    write(tree.value, 4);
    Print(tree.right);
  }

  void Main()
    Node tree;
    int value;
  {
    read(value);
    while (value != 0) {
      tree = Insert(tree, value);
      read(value);
    }
    Print(tree);
    write('\n');
  }
}
