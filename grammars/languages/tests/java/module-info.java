@Deprecated
open module shop.stock {
    requires transitive static shop.base;
    exports shop.api to shop.web, shop.app;
    opens shop.model;
    uses shop.Pricing;
    provides shop.Pricing with shop.Flat;
}
