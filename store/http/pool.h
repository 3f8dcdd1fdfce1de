/* The process's connections to stores and its libcurl handles, kept between tasks. Private to
 * store/. */
#pragma once

#include <curl/curl.h>

/* Each open store holds the pool; the last to let go closes every connection. */
void pool_hold(void);
void pool_release(void);

/* A multi handle, for one thread, with the connections that it had when it was given back. */
CURLM *pool_take(void);
void pool_give_back(CURLM *multi);

/* An easy handle with no option set, for one who holds the pool. It is given back detached. */
CURL *pool_take_easy(void);
void pool_give_back_easy(CURL *easy);
