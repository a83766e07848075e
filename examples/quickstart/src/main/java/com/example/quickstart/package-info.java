/** The three things that rankcache does, in one program. */
@NullMarked
package com.example.quickstart;

import org.jspecify.annotations.NullMarked;
