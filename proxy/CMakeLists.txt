include(${PROJECT_SOURCE_DIR}/cmake/Collect.cmake)

diachron_layer(proxy PACKAGES jansson libmicrohttpd zlib)
target_compile_definitions(diachron_proxy PUBLIC DIACHRON_VERSION="${PROJECT_VERSION}")
include(web/Console.cmake OPTIONAL)
