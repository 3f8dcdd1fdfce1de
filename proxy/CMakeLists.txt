diachron_layer(proxy PACKAGES jansson libmicrohttpd libutf8proc nettle zlib
  ORDER http/ cache/ monitoring/ service/ memento/ fragments/ web/ routes/ exchange server)
target_compile_definitions(diachron_proxy PUBLIC DIACHRON_VERSION="${PROJECT_VERSION}")
diachron_collect(diachron_proxy HEADER proxy/http/route.h TYPE Route TABLE routes FILES route_*.c)
include(web/Console.cmake)
