diachron_layer(rdf PACKAGES gmp liblzma libutf8proc libxml-2.0 nettle yajl zlib LIBRARIES bz2 csv)
