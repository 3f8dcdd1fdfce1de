diachron_layer(store PACKAGES libcurl libutf8proc nettle
  ORDER profiles/ local/ query http/ *)
