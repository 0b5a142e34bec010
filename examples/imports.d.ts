/// <reference types="vite/client" />
/// <reference types="@mipwright/unplugin/client" />
