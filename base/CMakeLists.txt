# "*" is arena, buffer, clock, memory_cap and reservation: an arena holds a reservation, which
# needs the others to find its limit and to wait.
diachron_layer(base
  PACKAGES libutf8proc libxxhash
  LIBRARIES Threads::Threads
  ORDER slice error memory step calendar * list map set suggest printable log spool sorter)
