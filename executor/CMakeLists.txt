diachron_layer(executor PACKAGES gmp jansson libpcre2-8 libutf8proc nettle
  ORDER budget functions/ tables/ operators/ *)
