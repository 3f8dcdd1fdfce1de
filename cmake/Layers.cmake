find_package(PkgConfig REQUIRED)
find_package(Threads REQUIRED)

# diachron_layer(NAME [PACKAGES pkg-config modules...] [LIBRARIES targets...] [EXCLUDE files...]
#                [ACYCLIC] [ORDER subfolders and modules...])
#
# Builds the C files of the current folder as the static library diachron_NAME, on top of the layer
# that was declared before it. ACYCLIC and ORDER, which has a line to itself, are for
# scripts/check-layers.
function(diachron_layer name)
  cmake_parse_arguments(PARSE_ARGV 1 layer "ACYCLIC" "" "PACKAGES;LIBRARIES;EXCLUDE;ORDER")
  file(GLOB_RECURSE sources CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} *.c)
  list(FILTER sources EXCLUDE REGEX "node_modules/")
  list(REMOVE_ITEM sources ${layer_EXCLUDE})
  add_library(diachron_${name} STATIC ${sources})
  target_include_directories(diachron_${name} PUBLIC ${PROJECT_SOURCE_DIR})

  get_property(below GLOBAL PROPERTY DIACHRON_TOP_LAYER)
  target_link_libraries(diachron_${name} PUBLIC ${below} ${layer_LIBRARIES})
  set_property(GLOBAL PROPERTY DIACHRON_TOP_LAYER diachron_${name})

  if(layer_PACKAGES)
    pkg_check_modules(${name}_packages REQUIRED IMPORTED_TARGET GLOBAL ${layer_PACKAGES})
    target_link_libraries(diachron_${name} PUBLIC PkgConfig::${name}_packages)
  endif()
endfunction()
