diachron_layer(cli PACKAGES jansson libutf8proc EXCLUDE main.c ACYCLIC
  ORDER terminal/ * shared/ commands/ main)
diachron_collect(diachron_cli HEADER cli/command.h TYPE Command TABLE commands FILES command_*.c)

add_executable(diachron main.c)
target_link_libraries(diachron PRIVATE diachron_cli)
set_target_properties(diachron PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
install(TARGETS diachron)
