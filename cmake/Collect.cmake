# diachron_collect(TARGET HEADER header TYPE type TABLE name FILES patterns...)
#
# Each matching file under the current folder defines one `const TYPE` that is named like the file.
# This adds `const TYPE *const TABLE[]` to TARGET: all of them, by name, and then NULL.
function(diachron_collect target)
  cmake_parse_arguments(PARSE_ARGV 1 table "" "HEADER;TYPE;TABLE" "FILES")
  file(GLOB_RECURSE files CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} ${table_FILES})
  list(TRANSFORM files REPLACE "^(.*/)?([^/]*)\\.c$" "\\2" OUTPUT_VARIABLE names)
  list(SORT names)
  set(declarations "")
  set(entries "")
  foreach(name ${names})
    string(APPEND declarations "extern const ${table_TYPE} ${name};\n")
    string(APPEND entries "    &${name},\n")
  endforeach()
  set(source ${CMAKE_CURRENT_BINARY_DIR}/${table_TABLE}.c)
  file(CONFIGURE OUTPUT ${source} CONTENT "#include \"${table_HEADER}\"

${declarations}
const ${table_TYPE} *const ${table_TABLE}[] = {
${entries}    NULL,
};
")
  target_sources(${target} PRIVATE ${source})
endfunction()
