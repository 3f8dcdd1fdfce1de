cmake_minimum_required(VERSION 3.20)
project(diachron VERSION 0.1.0 DESCRIPTION "Time travel for any SPARQL store" LANGUAGES C)

set(CMAKE_C_STANDARD 17)
set(CMAKE_C_STANDARD_REQUIRED ON)
set(CMAKE_C_EXTENSIONS OFF)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
if(NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE RelWithDebInfo CACHE STRING "Build type" FORCE)
endif()

option(DIACHRON_TESTS "Build the unit tests and test drivers (needs cmocka)" OFF)
option(DIACHRON_FUZZ "Build the libFuzzer targets (see scripts/fuzz)" OFF)
set(DIACHRON_SANITIZE "" CACHE STRING "Sanitizers to build with, such as address,undefined")

add_compile_definitions(_GNU_SOURCE)
add_compile_options(-Wall -Wextra -Wpedantic -Werror -Wshadow -Wstrict-prototypes
                    -Wmissing-prototypes -Wformat=2 -Wvla -Wwrite-strings -Wno-overlength-strings)
if(DIACHRON_SANITIZE)
  add_compile_options(-fsanitize=${DIACHRON_SANITIZE} -fno-sanitize-recover=all
                      -fno-omit-frame-pointer)
  add_link_options(-fsanitize=${DIACHRON_SANITIZE})
endif()

include(GNUInstallDirs)
include(cmake/Collect.cmake)
include(cmake/Layers.cmake)

# A folder may include only the folders before it.
foreach(layer base rdf config grammar store catalog rewrite executor archive present proxy cli)
  add_subdirectory(${layer})
endforeach()

if(DIACHRON_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()
if(DIACHRON_TESTS OR DIACHRON_FUZZ)
  add_subdirectory(tests/fuzz)
endif()

include(cmake/Packaging.cmake)
