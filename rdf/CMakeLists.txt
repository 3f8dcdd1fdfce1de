diachron_layer(rdf PACKAGES libarchive libutf8proc libxml-2.0 nettle yajl LIBRARIES csv)
