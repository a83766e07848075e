/** An eviction policy written outside the library. */
@NullMarked
package com.example;

import org.jspecify.annotations.NullMarked;
