diachron_layer(archive PACKAGES nettle LIBRARIES Threads::Threads m ACYCLIC
  ORDER model/ read/ write/ layout/ transaction/ changes/ commit/ edit/ build/ maintenance/)
include(changes/Builtin.cmake)
