diachron_layer(catalog PACKAGES nettle)
