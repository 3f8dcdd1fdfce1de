pkg_check_modules(cmocka REQUIRED IMPORTED_TARGET cmocka)

# A program is named LAYER_topic.c and links that layer, with the ones below it.
function(diachron_test_program source)
  get_filename_component(name ${source} NAME_WE)
  string(REGEX MATCH "^[a-z]+" layer ${name})
  add_executable(${name} ${source})
  target_link_libraries(${name} PRIVATE diachron_${layer} PkgConfig::cmocka)
  set(program ${name} PARENT_SCOPE)
endfunction()

file(GLOB units CONFIGURE_DEPENDS unit/*.c)
foreach(source ${units})
  diachron_test_program(${source})
  add_test(NAME ${program} COMMAND ${program} WORKING_DIRECTORY ${CMAKE_CURRENT_SOURCE_DIR})
endforeach()

# Drivers expose one layer to the Python tests.
file(GLOB drivers CONFIGURE_DEPENDS drivers/*.c)
foreach(source ${drivers})
  diachron_test_program(${source})
endforeach()
