# What `cmake --install` puts beside the program, and the Debian package that `cpack` makes of it.

# The program writes its own manual page and completions, so they cannot fall behind it.
set(generated ${PROJECT_BINARY_DIR}/packaging)
install(CODE "
  file(MAKE_DIRECTORY \"${generated}\")
  function(diachron_write file)
    execute_process(COMMAND \"$<TARGET_FILE:diachron>\" \${ARGN} OUTPUT_FILE \"${generated}/\${file}\"
                    COMMAND_ERROR_IS_FATAL ANY)
  endfunction()
  diachron_write(diachron.1 manual)
  diachron_write(diachron completion bash)
  diachron_write(_diachron completion zsh)
  diachron_write(diachron.fish completion fish)
  file(ARCHIVE_CREATE OUTPUT \"${generated}/diachron.1.gz\" PATHS \"${generated}/diachron.1\"
       FORMAT raw COMPRESSION GZip)
")

set(data ${CMAKE_INSTALL_DATADIR})
install(FILES ${generated}/diachron.1.gz DESTINATION ${CMAKE_INSTALL_MANDIR}/man1)
install(FILES ${generated}/diachron DESTINATION ${data}/bash-completion/completions)
install(FILES ${generated}/diachron.fish DESTINATION ${data}/fish/vendor_completions.d)
install(FILES packaging/diachron.service DESTINATION lib/systemd/system)
install(FILES README.md CONTRIBUTING.md TYPE DOC)
install(DIRECTORY docs examples TYPE DOC)
# The pages link to these.
install(FILES config/example.json DESTINATION ${CMAKE_INSTALL_DOCDIR}/config)
install(FILES grammar/diachron.ebnf DESTINATION ${CMAKE_INSTALL_DOCDIR}/grammar)

# Debian's zsh looks in one folder under /usr, and in another under any other prefix.
install(CODE "
  set(folder site-functions)
  if(CMAKE_INSTALL_PREFIX MATCHES \"(^|/)usr$\")
    set(folder vendor-completions)
  endif()
  file(INSTALL \"${generated}/_diachron\" DESTINATION \"\${CMAKE_INSTALL_PREFIX}/${data}/zsh/\${folder}\")
")

set(CPACK_GENERATOR DEB)
set(CPACK_PACKAGE_CONTACT "The diachron project" CACHE STRING "The package's Maintainer field")
set(CPACK_PACKAGE_DIRECTORY ${PROJECT_BINARY_DIR})
set(CPACK_STRIP_FILES ON)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION database)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
set(CPACK_DEBIAN_PACKAGE_RECOMMENDS ca-certificates)
set(CPACK_DEBIAN_PACKAGE_DESCRIPTION
    "Keeps the versions of RDF datasets in the named graphs of an existing SPARQL
store, and answers queries at, between and across those versions.")
include(CPack)
