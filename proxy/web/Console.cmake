# Bundles the console and adds it to diachron_proxy. All that npm installs goes to the build folder.
option(DIACHRON_CONSOLE "Embed the web console (needs Node.js 18 or later, and npm)" ON)

set(console_source ${CMAKE_CURRENT_LIST_DIR})
set(console_build ${PROJECT_BINARY_DIR}/console)

if(NOT DIACHRON_CONSOLE)
  file(CONFIGURE OUTPUT ${console_build}/no_assets.c
       CONTENT "#include \"proxy/web/asset.h\"\n\nconst Asset assets[] = {{0}};\n")
  target_sources(diachron_proxy PRIVATE ${console_build}/no_assets.c)
  return()
endif()

find_program(NODE_PROGRAM NAMES node nodejs)
find_program(NPM_PROGRAM npm)
if(NOT NODE_PROGRAM OR NOT NPM_PROGRAM)
  message(FATAL_ERROR "The console needs Node.js and npm (on Debian: apt-get install nodejs npm). "
                      "To build without it, configure with -DDIACHRON_CONSOLE=OFF.")
endif()

set(manifests ${console_source}/package.json ${console_source}/package-lock.json)
add_custom_command(
  OUTPUT ${console_build}/installed
  COMMAND ${CMAKE_COMMAND} -E make_directory ${console_build}
  COMMAND ${CMAKE_COMMAND} -E copy ${manifests} ${console_build}
  COMMAND ${NPM_PROGRAM} ci --prefix ${console_build} --omit=dev --ignore-scripts --prefer-offline
          --no-audit --no-fund --loglevel=error
  COMMAND ${CMAKE_COMMAND} -E touch ${console_build}/installed
  DEPENDS ${manifests}
  COMMENT "Fetching the console's packages with npm (-DDIACHRON_CONSOLE=OFF builds without them)"
  VERBATIM)

file(GLOB console_files CONFIGURE_DEPENDS ${console_source}/src/*.js ${console_source}/styles/*.css)
add_custom_command(
  OUTPUT ${console_build}/assets.c ${console_build}/licenses.txt
  COMMAND ${NODE_PROGRAM} ${console_source}/bundle.js ${console_build}
  DEPENDS ${console_build}/installed ${console_source}/bundle.js ${console_source}/index.html
          ${console_source}/icon.svg ${console_files}
  COMMENT "Bundling the console"
  VERBATIM)
target_sources(diachron_proxy PRIVATE ${console_build}/assets.c)
install(FILES ${console_build}/licenses.txt TYPE DOC RENAME console-licenses.txt)
