/** A shop whose slow lookups are cached. None of its code mentions rankcache. */
package io.rankcache.examples.shop;
