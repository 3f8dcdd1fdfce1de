# "*" is the parser and the printer.
diachron_layer(grammar
  PACKAGES libutf8proc
  ACYCLIC
  ORDER characters lexer builtin prefixes tree walk tree_copy traits variables prescan *)
