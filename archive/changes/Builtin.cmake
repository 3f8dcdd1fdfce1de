# Compiles builtin.dql into the archive layer as BUILTIN_DEFINITIONS.
set(definitions ${CMAKE_CURRENT_LIST_DIR}/builtin.dql)
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${definitions})
file(READ ${definitions} bytes HEX)
string(REGEX REPLACE "(..)" "\\\\x\\1" bytes ${bytes})
file(CONFIGURE OUTPUT builtin_definitions.c CONTENT "#include \"archive/changes/definitions.h\"

const Slice BUILTIN_DEFINITIONS = SLICE_INIT(\"${bytes}\");
")
target_sources(diachron_archive PRIVATE ${CMAKE_CURRENT_BINARY_DIR}/builtin_definitions.c)
